"""Large-neighborhood search (Shaw, 1998), with its neighborhoods chosen adaptively (Ropke and Pisinger, 2006)."""
