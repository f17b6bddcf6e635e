"""The grid under a mouse."""

from PySide6.QtCore import QCoreApplication, QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

LEFT = Qt.MouseButton.LeftButton
LINES = "".join(f"Line number {number}.\n\n" for number in range(200))


def test_dragging_over_the_source_of_another_row_selects_there_without_scrolling(start):
    user = start(LINES)
    grid, source = user.editor.grid, user.editor.source
    row = grid.visible_rows()[-2]
    area = grid.area_of(row)
    first, last = (QPoint(source.x() + source.rect_at(position).x(), area.center().y()) for position in (5, 11))
    QTest.mousePress(grid.viewport(), LEFT, pos=first)
    QTest.mouseMove(grid.viewport(), last)
    QTest.mouseRelease(grid.viewport(), LEFT, pos=last)
    assert (user.number, user.workspace.selected_source, grid.area_of(row)) == (row + 1, "number", area)
    user.press("Ctrl+C")
    assert (QApplication.clipboard().text(), user.editor.target.hasFocus()) == ("number", True)


def test_shift_and_a_click_selects_the_rows_between(user):
    grid = user.editor.grid
    QTest.mouseClick(grid.viewport(), LEFT, Qt.KeyboardModifier.ShiftModifier, grid.area_of(2).center())
    assert list(grid.selected_rows()) == [0, 1, 2]


def test_the_wheel_scrolls_and_the_target_keeps_the_keys(start):
    user = start(LINES)
    grid, point = user.editor.grid, QPointF(200, 200)
    held = (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
    turn = QWheelEvent(point, point, QPoint(), QPoint(0, -1200), *held, Qt.ScrollPhase.NoScrollPhase, False)
    QCoreApplication.sendEvent(grid.viewport(), turn)
    assert grid.visible_rows()[0] > 10
    user.type("x")
    assert (grid.visible_rows()[0], user.targets()[0]) == (0, "x")
