# The rules that most works yards share. Extend this file to add a site's own.
format: 1
rules:
  carriage-selection: {}
  target-tracks: {}
  emergency-priority: {}
  temporary-parking: {}
  load-limits: {}
  anti-pollution: {}
strategies: [best-carriages, best-groups, nearest-track]
estimates: [runs]
