_shown = []  # every display that was made


class CustomDisplay:
    def __init__(self, enable):
        self.Enabled, self.IsDisposed, self._curves = enable, False, []
        _shown.append(self)

    def AddCurve(self, curve, color, thickness):
        self._curves.append((curve, color))

    def Dispose(self):
        self.IsDisposed = True


class DisplayPipeline:
    def __init__(self):
        self._curves, self._dots = [], []

    def DrawCurve(self, curve, color, thickness):
        self._curves.append((curve, color))

    def DrawDot(self, worldPosition, text, dotColor, textColor):
        self._dots.append((worldPosition, text))
