"""How capability is found, as its report tells a reader who has no manual."""

AXES = (
    "Directions of weather are where it comes from, clockwise from the bow. X is ahead, Y is to "
    "starboard, and N is about midships, bow to starboard. A thruster's direction is that of its "
    "force on the hull. In an envelope, wind, waves and current come from one direction, and rise "
    "together along the scale of weather."
)
TRIAL = (
    "A run starts in the calm, with the intact ship under its own DP and power management. The "
    "weather rises over 2 minutes, with its gusts and wave groups, and the ship settles for 6. Any "
    "group is then lost, with the batteries at their starting charge, and the ship is judged from "
    "that moment on. It gives way if it passes the limit of position or of heading, or if a bus "
    "that should live blacks out."
)
BY_METHOD = {
    "dnv": "DNV-ST-0111 level 1 gives the highest number of the standard's weather that balances, "
    "with all below it. It has the standard's loads times 1.25, and its nominal thrust times 0.9, "
    "less the losses to ventilation, dead thrusters and skegs. Of the supplies' power, 10 % is "
    "kept in the place of the ship's own loads. L1(A, B, C, D) is the least number within 30° of "
    "the bow and all round, intact and then after the worst loss. The formulas come from open "
    "implementations of the December 2021 edition, and were not compared with DNV's program.",
    "ship": "The static envelope is the highest wind, in steps of 0.1 m/s, whose mean loads the "
    "ship's own propulsors balance. It has no allowance for gusts or slow drift. A thruster's most "
    "thrust follows from its propeller in the current, its motor's rated torque and its losses. "
    "The thrusters get what the generators and the batteries have left after the loads that cannot "
    "be cut. A battery counts with the power that it can give for its endurance.",
    "time": "The envelope in time is the highest wind, in steps of 0.5 m/s, in which a run holds. "
    "The runs at 1 and 2 m/s less must hold too. Each seed gives other gusts and waves, and the "
    f"envelope is the lowest of the seeds'. {TRIAL}",
}
BALANCE = (
    "A balance's use is its load over the largest load like it that thrust and power can hold. A "
    "thruster's use is its force over the most that it can give in that direction. The load is "
    "spread for the least power with no thruster's use above the balance's, on any side of a "
    "forbidden sector. A bus's use is the share that the thrusters take of the power "
    "left for them, with the buses that are joined to it. X, Y and N are the whole load, with any "
    "external forces and DNV's allowance."
)
GIVEN = (
    "The given weather is the scenario's at its start. The thrust use is that of its balance, so "
    "above 100 % the ship does not hold. In the plot, the whole weather is turned around the ship, "
    "and the batteries count for their endurance. The use at first has their whole rating.",
    "In the consequence analysis the thrusters take the least power that balances the mean load. "
    "The generators give their rating, and the batteries give the rest, with their losses. The "
    "time left ends when the bus starts to hold the thrusters back, which is about 5 minutes "
    "before the batteries would reach their floor. Gusts and waves take more power than the mean "
    "load does, and only a run in time counts them.",
)
