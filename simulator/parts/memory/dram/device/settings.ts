import { FileFault } from '../../../../description/data-file.js';
import { formatList, formatWhole } from '../../../../description/format.js';
import { quoted, readIni, type Entry } from './ini.js';

const words = (text: string): string[] => text.split(/\s+/);

/** The keys that are known, by their section. */
const KEYS: Record<string, string[]> = {
  dram_structure: words(`protocol bankgroups banks_per_group bankgroup_enable rows columns device_width BL num_dies
    hbm_dual_cmd`),
  timing: words(`tCK AL CL CWL tRCD tRCDRD tRCDWR tRP tRAS tRC tRTP tRTP_L tRTP_S tWR tCCD_S tCCD_L tCCD_L_WR tWTR_S
    tWTR_L tRRD_S tRRD_L tFAW t32AW tPPD tRTRS tRFC tREFI REFI tRFCb tREFIb tRPRE tWPRE tRFC2 tRFC4 tWR2 tCKE tCKESR
    tCKSRE tXS tXP`),
  system: words(`channel_size channels bus_width address_mapping queue_structure refresh_policy row_buf_policy
    cmd_queue_size trans_queue_size unified_queue enable_self_refresh sref_threshold aggressive_precharging_enabled`),
  hmc: words('block_size num_links link_width link_speed xbar_queue_depth'),
};
const SECTION_OF = new Map(
  Object.entries(KEYS).flatMap(([section, keys]) => keys.map((key) => [key.toLowerCase(), section] as const)),
);

/** These say how energy, heat and statistics are reported, which changes no timing. */
const REPORTING_SECTIONS = ['power', 'thermal', 'other'];
const FLAGS = { true: true, yes: true, on: true, 1: true, false: false, no: false, off: false, 0: false };

/** The values of a DRAMsim3 configuration, by key in any letter case. */
export class Settings {
  readonly unknown: Entry[] = [];
  /** "key = value" for each key that was asked for with `assume` and is not in the file. */
  readonly assumed: string[] = [];
  private readonly entries = new Map<string, Entry>();
  private readonly lastLine: number;

  constructor(text: string) {
    const { entries, lastLine } = readIni(text);
    this.lastLine = lastLine;
    for (const entry of entries) this.enter(entry);
  }

  entry(key: string): Entry | undefined {
    return this.entries.get(key.toLowerCase());
  }

  /** The first of these keys that the file has, or else the last. */
  firstOf(...keys: string[]): string {
    return keys.find((key) => this.entry(key)) ?? keys.at(-1)!;
  }

  /** Gives the key DRAMsim3's default if the file lacks it, and notes that. Returns the key. */
  assume(key: string, value: string | number): string {
    if (this.entry(key)) return key;
    this.assumed.push(`${key} = ${value}`);
    this.entries.set(key.toLowerCase(), { section: '', key, value: String(value), line: this.lastLine });
    return key;
  }

  /** At the key's line. */
  fault(key: string, message: string): FileFault {
    return new FileFault(message, { line: this.entry(key)?.line ?? this.lastLine });
  }

  text(key: string): string {
    const entry = this.entry(key);
    if (entry) return entry.value.replace(/^"(.*)"$/, '$1');
    const section = SECTION_OF.get(key.toLowerCase());
    throw this.fault(key, `the file ends without ${key}: expected "${key} = …" in the section [${section}]`);
  }

  whole(key: string, least: number, most: number): number {
    const text = this.text(key);
    const value = /^\+?\d+(\.0)?$|^0x[\da-f]+$/i.test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    throw this.expected(key, `a whole number from ${least} to ${formatWhole(most)}`);
  }

  real(key: string, least: number, most: number, unit: string): number {
    const text = this.text(key);
    const value = /^\+?[\d.]+(e[+-]?\d+)?$/i.test(text) ? Number(text) : NaN;
    if (value >= least && value <= most) return value;
    throw this.expected(key, `${unit} from ${least} to ${most}, with a decimal point and no unit`);
  }

  choice<Option extends string>(key: string, options: readonly Option[]): Option {
    const text = this.text(key).toUpperCase();
    const option = options.find((each) => each === text);
    if (option === undefined) throw this.expected(key, formatList(options, 'or', options.length));
    return option;
  }

  flag(key: string, otherwise: boolean): boolean {
    if (!this.entry(key)) return otherwise;
    const text = this.text(key).toLowerCase();
    if (!Object.hasOwn(FLAGS, text)) throw this.expected(key, 'true or false');
    return FLAGS[text as keyof typeof FLAGS];
  }

  expected(key: string, form: string): FileFault {
    const text = this.text(key);
    return this.fault(key, `${key} ${text === '' ? 'has no value' : `is ${quoted(text)}`}: expected ${form}`);
  }

  private enter(entry: Entry): void {
    const { key, value, line } = entry;
    const section = SECTION_OF.get(key.toLowerCase());
    if (section === undefined) {
      if (!REPORTING_SECTIONS.includes(entry.section)) this.unknown.push(entry);
      return;
    }
    if (section !== entry.section) {
      throw new FileFault(`${key} is in the section ${quoted(entry.section)}: expected it in [${section}]`, { line });
    }
    const earlier = this.entry(key);
    if (earlier && earlier.value !== value) {
      throw new FileFault(`${key} already has another value in line ${earlier.line}: expected each key once`, { line });
    }
    this.entries.set(key.toLowerCase(), entry);
  }
}
