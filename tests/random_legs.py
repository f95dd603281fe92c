"""Random legs of every kind, for a random ship."""

from math import cos, radians, sin

import random_parts as parts
from random_parts import amount, bearing, between, chance, figure, some

_DEGREE = 60 * 1852


class Route:
    """Draws the legs in their order, and keeps a rough reckoning of the place and the `time`."""

    def __init__(self, shape, size, scenario, design, *, river, dp, for_hours):
        self._size, self._scenario, self._ship = size, scenario, scenario["ship"]
        self._design, self._river, self._dp, self._for_hours = design, river, dp, for_hours
        self._own_loads = "loads" in self._ship and chance(shape, 0.4)
        self._towing = chance(shape, 0.15)
        self._cargo = "loadings" not in self._ship and chance(shape, 0.2)
        self._own_weather = [] if river or not chance(shape, 0.25) else ["wind", "waves"]
        self._own_weather += [
            kind for kind in ("swell", "current") if self._own_weather and chance(shape, 0.3)
        ]
        self._start = None
        if not river and chance(shape, 0.2):
            self._start = size.uniform(-80, 80), size.choice([179.99, size.uniform(-180, 180)])
        self._open_speeds = chance(size, 0.25 if river else 0.06)
        self._place, self._course, self._sure = (0.0, 0.0), size.uniform(0, 360), True
        self.time = 0.0

    def voyage(self):
        size = self._size
        count = size.randint(1, 4)
        kinds = [self._sailing] * 5 + [self._with_no_way, self._in_port]
        drawn = [size.choice(kinds + [self._on_station] * 3 * self._dp) for _ in range(count)]
        if self._dp and self._on_station not in drawn and chance(size, 0.8):
            drawn[size.randrange(count)] = self._on_station
        if self._open_speeds:
            drawn = [self._open, *drawn[1:]]
        legs = {f"leg{k + 1}": self._leg(kind) for k, kind in enumerate(drawn)}
        voyage = {"legs": legs, "objective": size.choice(["fuel", "co2", "well_to_wake", "cost"])}
        voyage["prices"] = {"fuel_per_t": 650, "shore_per_kwh": amount(size.uniform(0.05, 0.3))}
        voyage |= some(
            size, 0.3, max_load=amount(size.uniform(0.8, 1)),
            ramp_time=amount(between(size, 20, 200), "s"),
        )  # fmt: skip
        if "batteries" in self._ship:
            voyage |= some(size, 0.2, kept_charge=amount(size.random()))
        if self._river:
            voyage |= some(size, 0.2, keel_clearance=amount(size.uniform(0, 0.2), "m"))
        if self._start:
            voyage["start"] = self._point(0, 0)
        if self._cargo:
            voyage["cargo"] = self._tonnes()
            self._ship |= some(size, 0.4, cargo_at_draught=self._tonnes(0.5))
        if self._open_speeds:
            voyage["arrive_at"] = amount(self.time, "s")
        elif count < 3 and chance(size, 0.35):
            voyage |= size.choice([{"repeat": 2}, self._way_back(legs)])
            self.time *= 2
        return voyage

    def _way_back(self, legs):
        back = {"round_trip": True}
        if "loadings" in self._ship:
            back |= some(self._size, 0.8, return_loading="ballast")
        if {"distance", "speed"} <= legs["leg1"].keys():
            slower = amount(figure(legs["leg1"]["speed"]) * self._size.uniform(0.7, 1), "m/s")
            back |= some(self._size, 0.6, return_legs={"leg1": {"speed": slower}})
        return back

    def _leg(self, kind):
        size, ship = self._size, self._ship
        time = size.uniform(150, 600) * (40 if self._for_hours else 1)
        pace = self._design.speed * size.uniform(0.3, 1.02)
        self._course += size.choice([0, 20, 60, 180]) * size.uniform(-1, 1)
        leg = kind(time, pace)
        self.time += time
        if "in_port" not in leg:
            leg |= parts.weather(size, self._own_weather, 0.6 * size.random() ** 2)
        if self._river:
            leg |= self._water(leg, pace)
        if not leg.keys() & {"in_port", "on_station"}:
            leg |= self._under_way(pace)
        if "arrive_at" in leg:
            leg["arrive_at"] = amount(self.time, "s")
        if self._own_loads:
            usual = figure(ship["loads"]["load1"]["power"])
            leg["loads"] = {"load1": amount(usual * between(size, 0.4, 1.8), "kW")}
        if "heat" in ship:
            demand = figure(ship["heat"]["demand"]) * size.uniform(0, 2)
            leg |= some(size, 0.3, heat=amount(demand, "kW"))
        if "forces" in self._scenario:
            pull = figure(self._scenario["forces"]["pull"]["force"]) * size.uniform(0, 2)
            leg |= some(size, 0.4, forces={"pull": amount(pull, "kN")})
        leg |= some(size, 0.5 * self._cargo, cargo=self._tonnes())
        return leg | some(size, 0.15 * ("rotor_sails" in ship), sails=False)

    def _sailing(self, time, pace):
        size, scenario = self._size, self._scenario
        paces = [{"speed": amount(pace, "m/s")}] * 4 + self._orders(pace)
        if self._sure:
            paces += [{"duration": amount(time, "s")}] * 2
            paces += [{"arrive_at": None}] * (not self._open_speeds)
        if "current" not in (*scenario.get("weather", ()), *self._own_weather):
            paces.append({"water_speed": amount(pace, "m/s")})
        chosen, way = size.choice(paces), self._way(pace * time)
        if self._start and "waypoints" in way:
            way["track"] = size.choice(["rhumb_line", "great_circle"])
        self._sure &= not chosen.keys() & {"shaft_speed", "shaft_power", "water_speed"}
        return way | chosen

    def _open(self, time, pace):
        return self._way(pace * time)

    def _with_no_way(self, time, pace):
        still = chance(self._size, 0.3)
        order = self._size.choice([{"speed": amount(pace, "m/s")}] * 3 + self._orders(pace))
        self._move(0 if still else pace * time)
        self._sure &= "speed" in order
        timed = {"duration": amount(time, "s"), "course": amount(self._course % 360, "deg")}
        return timed | ({"speed": "0 m/s"} if still else order)

    def _in_port(self, time, _):
        has_shore = "shore_power" in self._ship
        leg = {"duration": amount(time, "s"), "in_port": True}
        return leg | some(self._size, 0.3 * has_shore, shore_power=False)

    def _on_station(self, time, _):
        size, length = self._size, figure(self._ship["hull"]["length"])
        leg = {"on_station": True, "duration": amount(time, "s")}
        leg |= size.choice([{}, {"heading": bearing(size)}, {"heading": "weathervane"}])
        if chance(size, 0.35):
            pace = size.uniform(0.05, 0.45)
            leg |= self._way(pace * time)
            if chance(size, 0.5):
                del leg["duration"]
                leg["speed"] = amount(pace, "m/s")
        point = {"x": amount(length * size.uniform(-0.4, 0.4), "m"), "y": "8 m"}
        self.time += 300  # To get into position.
        return leg | some(size, 0.2, centre=point)

    def _orders(self, pace):
        """Of the shafts, for about this speed."""
        ship, share = self._ship, min(pace / self._design.speed, 0.95)
        screw = (ship.get("drivetrains") or ship["thrusters"])["screw1"]
        orders = [{"shaft_power": amount(self._design.kilowatts * (0.1 + 0.7 * share**3), "kW")}]
        if "pitch_ratio" in screw and not any(
            x.get("propels") for x in ship.get("thrusters", {}).values()
        ):
            orders.append({"shaft_speed": amount(figure(screw["speed"]) * share, "rpm")})
        return orders

    def _way(self, length):
        """By distance and course, or where the place is known, through up to three waypoints."""
        size = self._size
        if not (self._sure and chance(size, 0.7 if self._start else 0.25)):
            self._move(length)
            return {"distance": amount(length, "m"), "course": amount(self._course % 360, "deg")}
        points = []
        for _ in range(count := size.randint(1, 3)):
            self._move(length / count)
            points.append(self._point(*self._place))
            self._course += size.choice([20, 60, 150]) * size.uniform(-1, 1)
        return {"waypoints": points}

    def _move(self, length):
        (north, east), course = self._place, radians(self._course)
        self._place = north + length * cos(course), east + length * sin(course)

    def _point(self, north, east):
        if not self._start:
            return {"north": f"{north:.1f} m", "east": f"{east:.1f} m"}
        latitude = self._start[0] + north / _DEGREE
        longitude = self._start[1] + east / _DEGREE / cos(radians(latitude))
        longitude = (longitude + 180) % 360 - 180
        return {"latitude": f"{latitude:.6f} deg", "longitude": f"{longitude:.6f} deg"}

    def _under_way(self, pace):
        size, design = self._size, self._design
        trial = {
            "speed": amount(0.8 * design.speed, "m/s"),
            "force": amount(design.force / 2, "kN"),
        }
        own = some(
            size, 0.04, margin=amount(size.uniform(0, 0.3)), trials=[trial],
            wake_fraction=amount(size.uniform(0.1, 0.4)),
            thrust_deduction=amount(size.uniform(0.05, 0.25)),
            speed_limit=amount(pace * size.uniform(1, 1.3), "m/s"),
        )  # fmt: skip
        tow = design.kilowatts / design.speed * size.uniform(0, 0.25)
        return own | ({"towing_force": amount(tow, "kN")} if self._towing else {})

    def _water(self, leg, pace):
        size, hull = self._size, self._ship["hull"]
        water = {"depth": amount(figure(hull["draught"]) * between(size, 1.3, 5), "m")}
        if leg.keys() & {"distance", "waypoints"}:
            water |= some(
                size, 0.3,
                canal={"width": amount(figure(hull["breadth"]) * between(size, 3, 10), "m")},
                river_current=amount(pace * size.uniform(-0.5, 0.5), "m/s"),
            )  # fmt: skip
        if "distance" in leg and chance(size, 0.2):
            water |= {"locks": 1, "lock_time": "60 s"}
            self.time += 60
        return water | (some(size, 0.4, loading="ballast") if "loadings" in self._ship else {})

    def _tonnes(self, share=None):
        share = share or self._size.uniform(0, 0.5)
        return amount(share * figure(self._ship["hull"]["displacement"]), "t")
