"""A depot's reports in Chinese, keyed by their English. Reasons stay as they were given."""

from collections.abc import Callable

from yardwright import plain
from yardwright_plugins.depot.model import DepotCase

Say = Callable[..., str]


def speaker(lang: str) -> Say:
    phrases = CHINESE if lang == "zh" else {}
    return lambda english, *values: phrases.get(english, english).format(*map(plain, values))


def clock(case: DepotCase, minute: float) -> str:
    """A clock time, with its seconds if it has any: a depot's moves are too short to round to the minute."""
    whole, seconds = divmod(round(minute * 60), 60)
    time, plus, days = case.clock(whole).partition("+")
    return f"{time}{f':{seconds:02}' if seconds else ''}{plus}{days}"


CHINESE = {
    "Status": "状态",
    "optimal: no legal plan is better": "最优：不存在更好的合规计划",
    "feasible: all is done": "可行：全部完成",
    "partial: a train is cancelled or a work undone": "部分完成：有列车停运或作业未完成",
    "Delay (min)": "晚点（分）",
    "Departures": "出发列车",
    "Arrivals": "到达列车",
    "{} of {} on time": "正点 {} 列，共 {} 列",
    "Works": "作业",
    "{} of {} done": "完成 {} 项，共 {} 项",
    "Moves": "调车次数",
    "Ruleset": "规则集",
    "Search": "搜索",
    "{}, {} repairs, {} s": "{}，调整 {} 次，{} 秒",
    "Train {} is cancelled: {}": "{} 次停运：{}",
    "Unit {} is left without {}: {}": "车组 {} 未做 {}：{}",
    "Train {} leaves {} min late": "{} 次出发晚点 {} 分",
    "Train {} is held outside for {} min": "{} 次在段外等待 {} 分",
    "Drivers' list": "司机作业单",
    "Crews' list": "班组作业单",
    "Units that stay": "留段车组",
    "No": "序号",
    "Start": "开始",
    "Finish": "结束",
    "Action": "内容",
    "Units": "车组",
    "Unit": "车组",
    "Type": "车型",
    "From": "自",
    "To": "至",
    "Remarks": "备注",
    "Route": "进路",
    "Start (min)": "开始（分）",
    "Finish (min)": "结束（分）",
    "Crew": "班组",
    "Work": "作业",
    "Track": "股道",
    "Workplace": "作业地点",
    "Train": "车次",
    "Due": "图定",
    "Leaves": "计划",
    "Result": "结果",
    "on time": "正点",
    "cancelled": "停运",
    "{} min late": "晚点 {} 分",
    "arrive": "到达",
    "move": "转线",
    "split": "解编",
    "combine": "重联",
    "depart": "出发",
    "left": "左",
    "right": "右",
    "train {}": "{} 次",
    "through {}": "经 {}",
    "reverse first": "先换端",
    "Track occupation": "股道占用图",
    "In": "到达",
    "Out": "出发",
    "late": "晚点",
    "on duty": "当班",
    "On each track the left end is at the top.": "每条股道上方为左端。",
    "Point at a unit to follow it.": "指向车组可查看其全程。",
}
