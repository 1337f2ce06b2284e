/** Each piece of syntax once. Most have no bearing on the language. */
grammar Everything;
options { language = Java; contextSuperClass = a.b.C; k = 1; other = 'x'; }
tokens { VIRTUAL }
@parser::members { char c = '}'; String s = "{\""; /* } */ // don't }
}

list[int[] sizes] returns [String s = "]"] throws A, b.C locals [int n]
options { o = p; }
@init { n = 0; }
    : first=item[1] (',' rest+=item[n[0]])* EOF<key=value> # many
    | ( options { greedy = false; } : ~(',' | NAME) .)?? VIRTUAL # none
    ;
    catch [Exception e] { } finally { }

item[int depth] : {depth < 9}?<fail={"deep"}> sum { n++; } | ;
sum : <assoc=right> sum op=('^' | '**') sum | '-' sum | sum '!' | NAME ;

NAME options { caseInsensitive = true; } : ('a'..'z' | [_\]\-\u00E9\u{1F600}\p{Sc}])+ ;
SPACE : (' ' | NOTE) -> channel(HIDDEN), mode(DEFAULT_MODE) ;
fragment NOTE : '#' .*? ('\n' | EOF) ;
