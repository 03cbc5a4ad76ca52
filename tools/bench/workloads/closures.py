import sys


def adder(n):
    return lambda x: x + n


def compose(f, g):
    return lambda x: g(f(x))


def tally():
    total = 0

    def add(x):
        nonlocal total
        total = (total + x) % 1000003
        return total

    return add


def run(count):
    add, last = tally(), 0
    for n in range(count, 0, -1):
        f = compose(adder(n), adder(3))
        last = add(f(f(last)))
    return last


print(run(int(sys.argv[1])))
