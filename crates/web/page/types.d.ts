// What passes between the page and the server, as the Rust types of the same names define it. Lengths are in metres.

export type Point = [number, number, number];
export type Pair = [number, number];
export type Segment = [Pair, Pair];
export type Method = 'joint' | 'influence' | 'baseline';
export type Quantity = 'snr' | 'local-mean' | 'gain';

export interface Pose {
  position: Point;
  facing: Point | null;
}

export interface Ball {
  position: Point;
  radius: number;
}

export interface User extends Ball {
  name: string;
  tier: number;
}

export interface Sharing {
  method: Method;
  bits: number;
  off_fraction: number | null;
  zones: Ball[];
}

export interface Design {
  hardware: { transmitter: Pose; panels: Pose[] };
  users: User[];
  sharing: Sharing;
  height: number;
}

export interface Start {
  name: string;
  design: Design;
  frequency_hz: number;
  band_width_hz: number | null;
  wavelength: number;
  elements: number;
  antennas: number;
  tiers: number;
  has_measured_states: boolean;
  can_switch_off: boolean;
  has_room: boolean;
  has_building: boolean;
  heights: Pair;
  quantities: Quantity[];
  finest_side: number;
}

export interface Question {
  design: Design;
  rival?: boolean;
  quantity?: Quantity;
  side?: number;
}

/** A user in the JSON of `scrooge allocate`, where null is infinite. */
export interface Service {
  name: string;
  tier: number;
  radius?: number;
  snr_db: number;
  loss_db: number;
  loss_limit_db: number | null;
  gain_db?: number | null;
  sinr_db?: number;
  covered_loss_db?: number;
  covered_snr_db?: number;
  rate_mbps?: number;
  min_snr_db?: number;
  min_rate_mbps?: number;
}

export interface Verdict {
  within_limit: boolean;
  rate: number;
}

export interface ShownPanel {
  corners: Point[];
  size: Pair;
  states: (number | null)[][];
}

export interface Outcome {
  method: Method;
  report: { users: Service[]; off_fraction: number; watts?: number; quiet_zones?: { depth_db: number }[] } | null;
  verdicts: Verdict[];
  state_degrees: number[];
  panels: ShownPanel[];
  warnings: string[];
}

export interface ShownMap {
  min: Pair;
  max: Pair;
  pixels: Pair;
  levels: (number | null)[];
}

// The page's own.

/** Something on the plan. */
export interface Target {
  kind: 'user' | 'zone' | 'panel' | 'transmitter';
  index: number;
}

/** What is known of any of them. */
export type Thing = { position: Point } & Partial<User & Pose>;

/** What one method made of one design. */
export interface View {
  design: Design;
  outcome: Outcome;
  quantity: Quantity;
  map: ShownMap | null;
}

/** Where in the window an edit was made. */
export type Anchor = () => Pair;
