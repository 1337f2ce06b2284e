local lpeg = require "lpeg"
local P, R, S, V = lpeg.P, lpeg.R, lpeg.S, lpeg.V

local space = S " " ^ 0
local name = R("az", "__") * R("az", "__", "09") ^ 0
local number = P "0x" * R("09", "af") ^ 1 + R "09" ^ 1
local quoted = P '"' * (1 - S '"\n') ^ 0 * P '"'
local relation = S "<>" * P "=" ^ -1 + S "=!" * S "=~"
local operator = S "&|+" + P "<<" + P ">>"

local filter = P {
  "filter",
  filter = V "comparison" * ((P "&&" + P "||") * space * V "comparison") ^ 0,
  comparison = V "bits" * (relation * space * V "bits") ^ -1,
  bits = V "operand" * (operator * space * V "operand") ^ 0,
  operand = S "!" ^ 0 * (name * ("." * name) ^ 0 + number + quoted + "(" * space * V "filter" * ")") * space,
}

return (filter * "\n") ^ 0 * -P(1)
