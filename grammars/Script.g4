// A small scripting language. Earlier alternatives of `expression` bind more tightly.
grammar Script;

script : statement* EOF ;

statement
    : 'let' NAME '=' expression ';'
    | 'if' expression block ('else' block)?
    | 'while' expression block
    | expression ';'
    ;

block : '{' statement* '}' ;

expression
    : expression '(' (expression (',' expression)*)? ')'
    | <assoc = right> expression '^' expression
    | ('-' | 'not') expression
    | expression ('*' | '/' | '%') expression
    | expression ('+' | '-') expression
    | expression ('==' | '<' | '>') expression
    | '(' expression ')'
    | NAME
    | NUMBER
    | STRING
    ;

NAME   : [\p{Letter}_] [\p{Letter}_0-9]* ;
NUMBER : DIGITS ('.' DIGITS)? ;
STRING : '"' ('\\' . | ~["\\\n])* '"' ;

// Comments nest.
COMMENT : '/*' (COMMENT | .)*? '*/' -> channel(HIDDEN) ;
SPACE   : [ \t\r\n]+ -> skip ;

fragment DIGITS : [0-9]+ ;
