local lpeg = require "lpeg"
local P, R, S = lpeg.P, lpeg.R, lpeg.S

local digit, letter, hex = R "09", R("az", "AZ"), R("09", "af", "AF")
local plain = letter + digit + S "!$&'()*+,-.;=_~"

-- Plain characters, escapes, and those in `more`.
local function run(more)
  local span = (plain + S(more)) ^ 0
  return span * (P "%" * hex * hex * span) ^ 0
end

local function times(count, pattern)
  return count == 0 and P "" or pattern * times(count - 1, pattern)
end

local octet = P "25" * R "05" + P "2" * R "04" * digit + P "1" * digit * digit + R "19" * digit + digit
local group = hex * hex ^ -3
local last_two = group * ":" * group + octet * times(3, "." * octet)
local function up_to(count)
  return (count == 1 and group or group * (":" * group) ^ (1 - count)) ^ -1 * "::"
end
local six = times(6, group * ":") * last_two + "::" * times(5, group * ":") * last_two
for before = 1, 5 do
  six = six + up_to(before) * times(5 - before, group * ":") * last_two
end
six = six + up_to(6) * group + up_to(7)

local machine = "[" * (six + S "vV" * hex ^ 1 * "." * (plain + ":") ^ 1) * "]" + run ""
local further = ("/" * run ":@/") ^ -1
local remote = "//" * (run ":" * "@") ^ -1 * machine * (":" * digit ^ 0) ^ -1 * further
local scheme = letter * (letter + digit + S "+-.") ^ 0

return (scheme * ":" * (remote + run ":@/") + remote + run "@" * further)
  * ("?" * run ":@/?") ^ -1 * ("#" * run ":@/?") ^ -1 * -P(1)
