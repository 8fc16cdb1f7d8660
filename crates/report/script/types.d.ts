// The data blocks of a page, as the report crate writes them.

/** See `src/embed/column.rs`. */
export interface Column { step: number; order: number; codes: string; knee?: number }

export type Vector = [number, number, number];
/** Hamilton's, scalar first. */
export type Quaternion = [number, number, number, number];
export type Symbol = "dot" | "circle" | "diamond" | "triangle" | "cross" | "tick";

/** `low` and `high` are logarithms on a logarithmic axis. A time axis's label is its unit. */
export interface AxisData { label: string; log: boolean; lanes: string[]; low: number; high: number }

export interface Style { name: string; colour: string; width: number; dashed: boolean; symbol?: Symbol; opacity?: number }

export type SeriesData = Style & (
  /** `index` is into the figure's times. Points of one `run` are joined. A band with no `low` is symmetric. */
  | { mark: "line" | "scatter" | "band"; index: Column; run: Column; y: Column; low?: Column }
  /** Starts, ends and, unless they fill the chart's height, two heights. */
  | { mark: "boxes"; edges: Column[] }
  | { mark: "events"; at: number[] }
  | { mark: "level"; at: number }
);

export interface ChartData {
  title: string;
  /** Left, top, right and bottom, in the figure's pixels. */
  frame: [number, number, number, number];
  /** Whether the ticks of its time axis have labels. */
  labelled: boolean;
  y: AxisData;
  series: SeriesData[];
}

export interface FigureData {
  size: [number, number];
  /** The room left of a frame. */
  margin: number;
  x: AxisData;
  times: Column;
  charts: ChartData[];
  thinned_to?: number;
}

/** Times are in s. Positions are in km from the first body, in rotating axes if there are any. */
export interface SkyData {
  t: Column;
  bodies: { name: string; radius_km: number; at: Column[] }[];
  points: { name: string; at: Column[] }[];
  inertial_from_rotating?: Column[];
  sun?: Column[];
}

export interface Member { label: string; colour: string; backdrop: boolean; facts: [string, string][] }

/** A run's truth, or a member of a family. Past `end_s` it is the reference. */
export interface PathData { t: Column; at: Column[]; end_s: number; error?: Column[]; period_s?: number; member?: Member }

export interface EventData { t: number; name: string; detail: string; symbol: Symbol; colour: string; direction?: Vector }

export interface SceneData {
  clock: { unit: string; unit_s: number };
  /** Which the inertial axes are. */
  inertial: string;
  sky: SkyData;
  paths: PathData[];
  /** The path to show at first. */
  first?: number;
  /** `push` is the thrust in N, or without attitude the acceleration in m/s². It holds until the next time. */
  vehicle?: { t: Column; rotating_from_body?: Column[]; push?: Column[] };
  events?: EventData[];
}
