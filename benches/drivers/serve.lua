-- serve.lua GRAMMAR.lua: answers the requests that src/contestants/child.rs describes.
local pattern = dofile(arg[1])
local match = pattern.match

for line in io.lines() do
  local rounds, inputs, ends = tonumber(line), {}, {}
  for i = 1, tonumber(io.read()) do
    inputs[i], ends[i] = io.read(tonumber(io.read())), false
  end
  collectgarbage()

  local began = os.clock()
  for _ = 1, rounds do
    for i = 1, #inputs do
      ends[i] = match(pattern, inputs[i]) or false
    end
  end
  io.write(math.ceil((os.clock() - began) * 1e9))

  for i = 1, #inputs do
    io.write(ends[i] and " 0" or " -1")
  end
  io.write("\n"):flush()
end
