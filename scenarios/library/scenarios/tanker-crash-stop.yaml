title: The tanker goes from 14 knots to full astern
ship: tanker
duration: 20 min
voyage:
  legs:
    full ahead: {duration: 20 min, speed: 14 kn}
events:
  - {at: 1 min, set: {voyage.crash_stop: true}}
