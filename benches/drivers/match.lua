-- match.lua GRAMMAR.lua FILE: exits 0 if the file matches, and 1 if not.
local input = assert(io.open(arg[2], "rb"))
-- One read of a known length is faster than read("a"), which grows a buffer.
local length = input:seek("end")
input:seek("set")
os.exit(dofile(arg[1]):match(input:read(length) or "") and 0 or 1)
