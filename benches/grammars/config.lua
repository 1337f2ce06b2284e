local lpeg = require "lpeg"
local P, R, S, V = lpeg.P, lpeg.R, lpeg.S, lpeg.V

local space = S " \n" ^ 0
local name = R("az", "__") * R("az", "__", "09") ^ 0
local path = name * ("." * name) ^ 0 * space
local number = R "09" ^ 1 * space
local quoted = P '"' * (1 - S '"\n') ^ 0 * P '"' * space

local values = (V "value" * ("," * space * V "value") ^ 0) ^ -1
local arguments = "(" * space * values * ")" * space

return P {
  space * V "entry" ^ 0 * -P(1),
  entry = path * (("=" * space * V "value" + arguments) * ";" + "{" * space * V "entry" ^ 0 * "}") * space,
  value = path * arguments ^ -1 + number * (".." * space * number) ^ -1 + quoted
    + "[" * space * values * "]" * space,
}
