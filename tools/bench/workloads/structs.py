import sys


class Ball:
    __slots__ = ("x", "speed", "bounces", "name")

    def __init__(self):
        self.x, self.speed, self.bounces, self.name = 0, 7, 0, "ball"


def step(ball):
    x = ball.x + ball.speed
    if x < 0 or x > 1000:
        ball.speed, ball.bounces = -ball.speed, ball.bounces + 1
    else:
        ball.x = x
    return ball


def run(count, ball):
    for _ in range(count):
        ball = step(ball)
    return ball


ball = run(int(sys.argv[1]), Ball())
print(ball.x, ball.bounces)
