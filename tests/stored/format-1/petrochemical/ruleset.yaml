# Invented rules for an invented works. They follow no regulation.
format: 1
extends: [standard]
rules:
  load-limits: {max_wagons: 20, max_tonnes: 1600, min_wagons: 3}
  anti-pollution:
    may_follow: {xylene: [toluene]}
  segregation:
    apart: [[sulphuric acid, caustic soda], [sulphuric acid, methanol]]
policies:
  acids-and-alkalis-are-corrosive:
    when: {wagon: {commodity: [sulphuric acid, caustic soda], loaded: true}}
    then: {tag: corrosive}
  nothing-corrosive-by-the-river:
    when: {wagon: {tag: corrosive}, track: {riverside: true}}
    then: {forbid: standing, because: corrosives stay off riverside tracks}
