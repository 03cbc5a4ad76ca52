local prices = { 199900, 42500, 1000, 1200000, 73500 }
local function charge(price, quantity)
  local net = price * quantity
  if net > 500000 then return net * 95 // 100 end
  return net + 25000
end
local total = 0
for n = tonumber(arg[1]), 1, -1 do total = total + charge(prices[n % 5 + 1], n % 7 + 1) end
print(total)
