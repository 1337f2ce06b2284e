local lpeg = require "lpeg"
local P, R, S, V = lpeg.P, lpeg.R, lpeg.S, lpeg.V

local space = S " \t\r\n" ^ 0
local digits, hex = R "09" ^ 1, R("09", "AF", "af")

-- A repeated set is one instruction, so a string is a span that only escapes interrupt.
local run = R(" !", "#[", "]\255") ^ 0
local quoted = P '"' * run * (P "\\" * (S '"/\\bfnrt' + P "u" * hex * hex * hex * hex) * run) ^ 0 * P '"'
local whole = P "-" ^ -1 * (R "19" * R "09" ^ 0 + P "0")
local number = whole * (P "." * digits) ^ -1 * (S "Ee" * S "+-" ^ -1 * digits) ^ -1

local comma, element = P "," * space, V(1) * space
local member = quoted * space * P ":" * space * element
local object = P "{" * space * (member * (comma * member) ^ 0) ^ -1 * P "}"
local array = P "[" * space * (element * (comma * element) ^ 0) ^ -1 * P "]"

return space * P { quoted + number + object + array + "true" + "false" + "null" } * space * -P(1)
