"""The Streamlit interface. Of all that is here, only the module `notebook` is public."""
