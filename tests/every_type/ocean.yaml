ship: bulk-carrier
voyage:
  start: {latitude: 50 deg, longitude: -20 deg}
  legs:
    out: {distance: 10 nmi, shaft_power: 5 MW}
