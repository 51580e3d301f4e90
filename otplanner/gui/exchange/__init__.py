"""The dialogs through which data comes in and paper goes out."""
