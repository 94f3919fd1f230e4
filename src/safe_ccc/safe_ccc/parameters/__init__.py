"""Every parameter's declaration, the profiles, and parameter files."""
