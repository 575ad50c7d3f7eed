"""The public face of the package. It joins the other layers and holds no mathematics."""
