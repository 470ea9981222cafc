"""New projects: from the user's own files, from one example, or with all the examples."""
