local function adder(n) return function(x) return x + n end end
local function compose(f, g) return function(x) return g(f(x)) end end
local function tally()
  local total = 0
  return function(x)
    total = (total + x) % 1000003
    return total
  end
end
local add, last = tally(), 0
for n = tonumber(arg[1]), 1, -1 do
  local f = compose(adder(n), adder(3))
  last = add(f(f(last)))
end
print(last)
