local function step(ball)
  local x = ball.x + ball.speed
  if x < 0 or x > 1000 then
    ball.speed, ball.bounces = -ball.speed, ball.bounces + 1
  else
    ball.x = x
  end
  return ball
end
local ball = { x = 0, speed = 7, bounces = 0, name = "ball" }
for _ = 1, tonumber(arg[1]) do ball = step(ball) end
print(ball.x .. " " .. ball.bounces)
