local function shape(n)
  if n % 2 == 0 then return { kind = "box", width = n % 7, height = 3 } end
  return { kind = "disc", radius = n % 5 }
end
local function area(shape)
  if shape.kind == "box" then return shape.width * shape.height end
  return 3 * shape.radius * shape.radius
end
local totals = { count = 0, area = 0 }
for n = tonumber(arg[1]), 1, -1 do
  totals = { count = totals.count + 1, area = totals.area + area(shape(n)) }
end
print(totals.count .. " " .. totals.area)
