"""The application: the only part that knows of files and flags.

options      how an option is declared
reading/     files
stability/   shelf lives
cli/         the command
"""
