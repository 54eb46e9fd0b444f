import threading
from enum import Enum

ShowMessageButton = Enum("ShowMessageButton", {"YesNo": 4})
ShowMessageIcon = Enum("ShowMessageIcon", {"Question": 32})
ShowMessageResult = Enum("ShowMessageResult", {"Yes": 6, "No": 7})

_asked, _answers = [], []  # each message shown, and the buttons that the user will press


class Dialogs:
    @staticmethod
    def ShowMessage(message, title, buttons, icon):
        assert threading.current_thread() is threading.main_thread()
        _asked.append(message)
        return ShowMessageResult[_answers.pop(0)]
