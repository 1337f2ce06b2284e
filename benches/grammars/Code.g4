// A small programming language, with keywords, comments and precedence.
grammar Code;

code       : function* EOF ;
function   : 'fn' NAME '(' (NAME (',' NAME)*)? ')' block ;
block      : '{' statement* '}' ;

statement
    : 'let' NAME '=' expression ';'
    | 'if' expression block ('else' block)?
    | 'while' expression block
    | 'return' expression? ';'
    | expression ('=' expression)? ';'
    ;

expression
    : expression '(' (expression (',' expression)*)? ')'
    | expression '.' NAME
    | ('-' | '!') expression
    | expression ('*' | '/') expression
    | expression ('+' | '-') expression
    | expression ('==' | '!=' | '<' | '<=') expression
    | expression '&&' expression
    | '(' expression ')'
    | NAME
    | NUMBER
    | STRING
    ;

NAME    : [a-z_] [a-z_0-9]* ;
NUMBER  : [0-9]+ ('.' [0-9]+)? ;
STRING  : '"' ~["\n]* '"' ;
COMMENT : '//' ~[\n]* -> skip ;
SPACE   : [ \n]+ -> skip ;
