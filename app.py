"""Fleet Placement Planner. Start it with `fpp app`, or with `streamlit run app.py`."""

import streamlit as st
from starlette.middleware import Middleware

from fpp_app import gate, shell

if __name__ == "__main__":  # Streamlit runs this file for every page
    shell.run()
else:  # and the server imports it once
    app = st.App(__file__, middleware=[Middleware(gate.Gate)], lifespan=gate.opening_the_browser)
