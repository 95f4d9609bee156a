"""The Streamlit interface. Nothing here is public."""
