local lpeg = require "lpeg"
local P, R, S = lpeg.P, lpeg.R, lpeg.S

local text = R("\t\t", " !", "#+", "-\255")
local run = (text + S ",\r\n") ^ 0
-- A doubled quote reads as the end of one quoted run and the start of the next.
local cell = (P '"' * run * P '"') ^ 1 + text ^ 0

return cell * ((S ",\n" + P "\r\n") * cell) ^ 0 * -P(1)
