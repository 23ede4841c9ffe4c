"""A yard's case from its files: the station, wagons, orders, goals, arrivals and JMRI's exports."""
