"""What goes wrong at the NUTRON server and in the machine."""

from contextlib import suppress

from protocol.model.terms import Side
from protocol.venue.faults import FaultError
from protocol.venue.nutron.garbage import Garbage
from tests.simulator.grain.dealer import near_the_market


def strike(world, random):
    faults, seconds, shard = world.faults, random.uniform(0.5, 9), random.choice([1, 2])
    contract, side = random.choice(world.contracts), random.choice(list(Side))
    limit = near_the_market(world, random, contract, side)
    recovery = {"orders_survive": random.random() < 0.6, "numbers_restart": random.random() < 0.3}
    mishaps = {
        "die": lambda: setattr(world.fuse, "steps_left", random.randrange(8)),
        "die at once": lambda: setattr(world.fuse, "steps_left", 0),
        "sleep": lambda: world.sleep(4 + seconds),
        "fill the disk": lambda: world.fill_disk(seconds / 3),
        "cut": faults.cut,
        "half open": faults.silence,
        "server down": lambda: faults.take_down(seconds / 2),
        "swallow a request": faults.swallow_next_order_message,
        "repeat an update": faults.repeat_last_update,
        "garbage": lambda: faults.send_garbage(random.choice(list(Garbage))),
        "lose one display": lambda: faults.lose_depth(1),
        "lose displays": lambda: faults.lose_depth(random.randint(2, 6)),
        "reorder displays": lambda: faults.reorder_depth(random.randint(1, 4)),
        "refuse re-requests": lambda: faults.refuse_re_requests(seconds),
        f"shard {shard} fails": lambda: world.fail_shard(shard, seconds, **recovery),
        f"shard {shard} blinks": lambda: world.fail_shard(shard, seconds / 30, **recovery),
        "bust": faults.bust_last_fill,
        "place for us": lambda: world.placed_for_us.add(faults.place_order(contract, side, 4, limit)),
        "delete for us": faults.delete_order,
        "auction": lambda: faults.hold_auction(contract, seconds / 2),
    }
    name = random.choice(list(mishaps))
    with suppress(FaultError):
        mishaps[name]()
        world.log(name)
