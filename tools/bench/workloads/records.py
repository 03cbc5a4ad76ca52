import sys


def shape(n):
    if n % 2 == 0:
        return {"kind": "box", "width": n % 7, "height": 3}
    return {"kind": "disc", "radius": n % 5}


def area(shape):
    if shape["kind"] == "box":
        return shape["width"] * shape["height"]
    return 3 * shape["radius"] * shape["radius"]


def run(count):
    totals = {"count": 0, "area": 0}
    for n in range(count, 0, -1):
        totals = {"count": totals["count"] + 1, "area": totals["area"] + area(shape(n))}
    return totals


totals = run(int(sys.argv[1]))
print(totals["count"], totals["area"])
