local lpeg = require "lpeg"
local P, R, S, V = lpeg.P, lpeg.R, lpeg.S, lpeg.V

local blank = S " \n" ^ 0
local space = blank * ("//" * (1 - S "\n") ^ 0 * blank) ^ 0
local in_name = R("az", "__", "09")
local function token(pattern) return pattern * space end
local function keyword(word) return word * -in_name * space end
local function list(item) return token "(" * (item * (token "," * item) ^ 0) ^ -1 * token ")" end

local reserved = (P "fn" + "let" + "if" + "else" + "while" + "return") * -in_name
local name = token(-reserved * R("az", "__") * in_name ^ 0)
local literal = token(R "09" ^ 1 * ("." * R "09" ^ 1) ^ -1 + '"' * (1 - S '"\n') ^ 0 * '"')
local operator = token(S "*/+-" + S "=!" * "=" + "<" * P "=" ^ -1 + "&&")
local expression, block = V "expression", V "block"

return P {
  space * (keyword "fn" * name * list(name) * block) ^ 0 * -P(1),
  block = token "{" * V "statement" ^ 0 * token "}",
  statement = keyword "let" * name * token "=" * expression * token ";"
    + keyword "if" * expression * block * (keyword "else" * block) ^ -1
    + keyword "while" * expression * block
    + keyword "return" * expression ^ -1 * token ";"
    + expression * (token "=" * expression) ^ -1 * token ";",
  expression = V "operand" * (operator * V "operand") ^ 0,
  operand = token(S "-!") ^ 0 * (name + literal + token "(" * expression * token ")")
    * (list(expression) + token "." * name) ^ 0,
}
