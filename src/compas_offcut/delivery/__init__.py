"""Getting the components to the user: user objects, definitions and the Yak package; install and doctor."""
