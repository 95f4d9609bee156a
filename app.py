"""Fleet Placement Planner. Start it with `fpp app`, or with `streamlit run app.py`."""

import streamlit as st
from starlette.middleware import Middleware

from fpp_app import gate, server, shell

if __name__ == "__main__":  # Streamlit runs this file for every page
    shell.run()
else:  # and the server imports it once
    server.lock_data_folder_or_exit()
    # Streamlit reads this file's source for a call of st.App, so the call cannot move elsewhere.
    app = st.App(__file__, middleware=[Middleware(gate.Gate)], lifespan=server.lifespan)
