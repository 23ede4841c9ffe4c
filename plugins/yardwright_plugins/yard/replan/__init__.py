"""Changes in mid-shift, planning on from the steps that are done, and handing over to the next shift."""
