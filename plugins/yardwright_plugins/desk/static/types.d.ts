// What work/views.py sends to the pages. Times are minutes from the shift's start.

type Sent = { type: string; [key: string]: unknown };
type Recorded = { seq: number; id?: string; told: string; flags: string[] };
type Child = Node | string | number | null | undefined | false | Child[];
type Settings = { page: string; lang: string; words: Record<string, string>; name: string; log: string; keyed: boolean };

interface BriefStep {
  id: string; do: string; track: string; wagons: string[]; start: number; finish: number; action: string;
  engine?: string; end?: string; hook?: string; service?: string; train?: string; order?: string;
  route?: string[]; reversals?: { at: string; into: string[] }[]; running?: boolean; stop?: boolean; changed?: boolean;
}
interface Step extends BriefStep {
  waits: string[]; refused: string | null; done: Sent[]; consist: string[]; remarks: string[]; cut?: string[]; held?: string[];
}
interface Engine { name: string; at: string; held: string[]; isOut: boolean; isUntold: boolean }
interface Track { name: string; ends: string[]; wagons: string[]; isOut: boolean; function?: string; capacity?: number | null; isDoubtful?: boolean }
interface Wagon {
  number: string; type?: string; cargo?: string; load?: number; metres?: number; order?: string; to?: string; busy?: string;
  defect?: string; services?: string; hazard?: string; remark?: string; isOut?: boolean;
}
interface Order {
  name: string; state: string; said: string; track: string; due: number | null; finish: number | null; slack: number | null;
  reason: string; isUrgent: boolean; rows: Record<string, string>[];
}
interface Train { name: string; time: number; tracks: string[]; wagons: string[] }
interface Entry { seq: number; at: number; told: string; flags: string[]; by: string; note: string; name: string; isUndone: boolean }
interface Table { name: string; title: string; columns: string[]; rows: string[][]; numeric: boolean[]; bars: number[] }
interface Paper { title: string; facts: string[][]; tables: Table[]; notes: string[] }
interface Proposal { id: number; outdated: string | null; paper: Paper; steps: BriefStep[] }
interface Job { name: string; done: number; stopping: boolean }
interface Key { id: number; role: string; name: string; made: string; withdrawn: string | null }

/** A crew's or a rack's view has only its own steps. */
interface View {
  station: string; shift: number; seq: number; revision: number; now: number; start: number | null; isRehearsal: boolean;
  stale: string | null; alerts: string[]; repair: Record<string, string>; engines: Engine[]; tracks: Track[]; steps: Step[];
}
interface DeskView extends View {
  junctions: { name: string; isOut: boolean }[]; racks: string[]; services: string[]; wagons: Wagon[]; lost: string[];
  past: BriefStep[]; orders: Order[]; trains: Train[]; shortfalls: string[]; recent: Entry[];
  last: { name: string; told: string } | null; tabs: { name: string; title: string; isJob: boolean; takesDays: boolean }[];
  palette: string[]; proposal: Proposal | null;
}
interface Road { name: string; left: number; right: number; y: number; closed: string }
interface Ground {
  width: number; height: number; wagon: number; isTall: boolean; links: string; roads: Road[];
  places: [string, Point][]; switches: string[]; map: MapData | null;
}
