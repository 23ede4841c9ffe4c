"""A stage's reports in Chinese, keyed by their English. A rule's own reason stays as it was given."""

from collections.abc import Callable

from yardwright import plain

Cell = str | int | float | None
Say = Callable[..., str]


def english(phrase: str, *values: Cell) -> str:
    return phrase.format(*map(plain, values)) if values else phrase


def chinese(phrase: str, *values: Cell) -> str:
    return english(CHINESE.get(phrase, phrase), *values)


def speaker(lang: str) -> Say:
    return chinese if lang == "zh" else english


CHINESE = {
    ", ": "、",
    "; ": "；",
    "{} and {} more": "{} 及另外 {} 列",
    # The headline
    "Status": "状态",
    "optimal: no legal plan is better": "最优：不存在更好的合规计划",
    "feasible": "可行",
    "feasible; proved best in {}": "可行；已证明最优的指标：{}",
    "wagons": "辆数",
    "trains": "列数",
    "dwell": "停留时间",
    "Stage": "阶段",
    "{} to {}": "{} 至 {}",
    "Trains run": "开行列数",
    "Wagons sent": "发出辆数",
    "{} of {}": "{} / {}",
    "Bound": "上界",
    "no plan sends more than {} wagons": "任何计划至多发出 {} 辆",
    "Mean dwell": "平均停留时间",
    "{} h": "{} 小时",
    "Ruleset": "规则集",
    "Search": "搜索",
    "{}, {} s": "{}，{} 秒",
    # The tables
    "Break-up, as early as can be": "列车解体方案（最早时刻）",
    "Make-up, as late as can be": "列车编组方案（最晚时刻）",
    "Allocation": "配流方案",
    "Wagon flows": "车流明细",
    "Blocks": "去向汇总",
    "Turn": "顺序",
    "Train": "车次",
    "Arrives": "到达时刻",
    "Leaves": "出发时刻",
    "Engine": "调机",
    "Start": "开始",
    "Finish": "结束",
    "Wait to break up": "待解（分）",
    "Wait to leave": "待发（分）",
    "Latest finish": "最晚结束",
    "Earliest start": "最早开始",
    "Wagons": "辆数",
    "Needs": "编成要求",
    "Takes (from/block/wagons)": "编组内容（到达车次/去向/辆数）",
    "From": "来源",
    "Block": "去向",
    "Dwell (min)": "停留（分）",
    "Sent": "发出",
    "Left behind": "结存",
    "sorted": "现车",
    "withdrawn": "停运",
    # Why a train is withdrawn
    "{} is withdrawn: {}": "{} 次停运：{}",
    "its make-up would have to start at {}, before the stage does": "须在 {} 开始编组，早于阶段开始时刻",
    "at most {} of {} wagons can reach it": "至多可接续 {} 辆，需要 {} 辆",
    "{} keeps {} more from it ({})": "规则 {} 禁止编入另外 {} 辆（{}）",
    "the next are on {}, which cannot be sorted until {}, {} min too late": (
        "后续车流在 {} 次，最早 {} 解体完毕，晚 {} 分"
    ),
    "{} of the {} wagons that it needs are left; the others go on {}": "剩余 {} 辆，需要 {} 辆；其余车流已配给 {}",
    "only {} of the {} wagons that it needs are sorted and free by {}; the break-up of {} comes too late": (
        "到 {2} 仅有 {0} 辆剩余车流解体完毕，需要 {1} 辆；{3} 解体过晚"
    ),
    "the plan leaves it out, though wagons and an engine are free at {}": "计划未安排，但 {} 有车流和空闲调机",
    "it has no turn on a make-up engine between {}, when its wagons are sorted, and {}": (
        "自 {} 车流集结完毕至 {}，编组调机无法安排"
    ),
    # The chart
    "Time chart": "技术作业图表",
    "Arrivals": "到达列车",
    "Departures": "出发列车",
    "Break-up {}": "解体调机 {}",
    "Make-up {}": "编组调机 {}",
    "Already sorted": "现车",
    "inspection": "技检",
    "wait": "等待",
    "closure": "停止作业",
    "empty": "空车",
    "{} arrives at {} with {} wagons": "{} 次 {} 到达，{} 辆",
    "{} leaves at {} with {} wagons": "{} 次 {} 出发，{} 辆",
    "{}: {} to {}, wait {} min": "{} 次：{} 至 {}，等待 {} 分",
    "{} → {}: {} of block {}": "{0} → {1}：去向 {3}，{2} 辆",
    "Point at a train or a block to follow its wagons.": "指向列车或去向，可查看其车流。",
}
