import os

# The tests read English, whatever the locale of whoever runs them. Commands that they start inherit this.
os.environ["LANGUAGE"] = "en"
