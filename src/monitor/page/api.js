// The shapes of what the server sends, as docs/monitor-api.md gives them.

/** @typedef {number | string} Value */
/** @typedef {"run" | "stop" | "fault"} Mode */

/**
 * @typedef {object} Problem
 * @property {"fault" | "reload" | "warning"} kind
 * @property {string} message
 * @property {string} place
 * @property {string} source
 * @property {number | null} row
 * @property {number | null} scan
 * @property {string} [instance]
 */

/**
 * @typedef {object} Plc
 * @property {string} name
 * @property {string} model
 * @property {string} title
 * @property {string[]} files
 * @property {number} scan_time
 * @property {Mode} mode
 * @property {boolean} read_only
 * @property {number} revision
 * @property {Record<string, Value>} forces
 * @property {Problem[]} problems
 */

/** @typedef {{id: number, plc: string, row: number | null, condition: string | null}} Breakpoint */
/** @typedef {{id: number, plc: string, name: string, time: number}} Snapshot */
/** @typedef {{name: string, a: Value, b: Value, comment: string}} Difference */

/**
 * @typedef {object} Status
 * @property {string} run
 * @property {number} time
 * @property {number} scan
 * @property {number} speed
 * @property {number | null} reached_speed
 * @property {boolean} paused
 * @property {boolean} recording
 * @property {boolean} read_only
 * @property {{first: number, last: number, first_time: number} | null} history
 * @property {{plc: string, statement: number, row: number, instance?: string} | null} step
 * @property {Breakpoint[]} breakpoints
 * @property {number | null} hit
 * @property {string[]} hit_instances
 * @property {Snapshot[]} snapshots
 * @property {Plc[]} plcs
 */

/**
 * @typedef {{kind: string, width: number, height: number, svg: string, text: string, names: string[],
 * block?: string}} Row
 */
/** @typedef {{name: string, comment?: string, driven?: boolean}} Named */
/** @typedef {Named & {least: number, most: number}} Analogue */
/**
 * @typedef {{role: "home" | "positive_limit" | "negative_limit" | "probe" | "other", name: string}} AxisSwitch
 */
/**
 * @typedef {object} Axis
 * @property {string} name
 * @property {"pulse" | "virtual" | "drive" | "encoder" | "stepper"} kind
 * @property {AxisSwitch[]} switches
 */

/**
 * @typedef {object} Program
 * @property {number} revision
 * @property {number} width
 * @property {Row[]} rows
 * @property {Record<string, string[]>} blocks
 * @property {Named[]} inputs
 * @property {Named[]} outputs
 * @property {Analogue[]} analogue
 * @property {Named[]} outside
 * @property {Axis[]} axes
 * @property {Named[]} names
 * @property {string[]} octal
 */

/**
 * @typedef {object} View
 * @property {number} revision
 * @property {number} scan
 * @property {number} time
 * @property {Mode} mode
 * @property {number} first_row
 * @property {string[]} flow
 * @property {Record<string, Value | null>} values
 * @property {Record<string, string[]>} forced
 */

/**
 * @typedef {object} Description
 * @property {string} name
 * @property {string} [error] If it is there, the rest is not.
 * @property {string} [type]
 * @property {number} [bits]
 * @property {string} [comment]
 * @property {{table: "coil" | "register", address: number, reference: string} | null} [modbus]
 */

/**
 * @typedef {object} Bit
 * @property {string} name
 * @property {string} comment
 * @property {Value} value
 * @property {"program" | "input" | "forced" | "special" | "outside" | "repeated"} origin
 * @property {boolean} [earlier]
 * @property {Cause[]} causes
 * @property {Writer[]} writers
 */

/**
 * @typedef {object} Cause It has all or none of `statement`, `row`, `place` and `text`.
 * @property {"stop" | "fault" | "outputs_off" | "cleared" | "no_transfer" | "overwritten"
 *   | "overruled" | "edge" | "rising" | "falling" | "changed" | "master_control" | "index" | "other_element"
 *   | "pin" | "jump" | "step" | "branch" | "call" | "not_called" | "task" | "interrupt" | "not_yet"} kind
 * @property {string} name
 * @property {number} [statement]
 * @property {number} [row]
 * @property {string} [place]
 * @property {string} [text]
 * @property {string} [instance]
 * @property {Record<string, Value>} [values]
 * @property {Bit} [bit]
 */

/**
 * @typedef {object} Writer
 * @property {number} statement
 * @property {number} row
 * @property {string} place
 * @property {string} text
 * @property {"powered" | "unpowered" | "skipped"} state
 * @property {Record<string, Value>} values
 * @property {string} [instance]
 * @property {Cause[]} causes
 * @property {Contact[]} contacts
 */

/**
 * @typedef {object} Contact
 * @property {number} statement
 * @property {number} row
 * @property {string} text
 * @property {boolean} closed
 * @property {Record<string, Value>} values
 * @property {string} [instance]
 * @property {Cause[]} causes
 * @property {Bit | null} bit
 */

/**
 * @typedef {{row: number, statement: number, place: string, text: string, access: "read" | "write" | "both",
 * instance?: string}} Use
 */
/** @typedef {[scan: number, time: number, value: Value]} Change */
/** @typedef {{changes: Record<string, Change[]>, scan: number, time: number}} Chart */

/**
 * @typedef {object} Request
 * @property {number} number
 * @property {number} time
 * @property {string} plc
 * @property {string} client
 * @property {string} text
 * @property {boolean} refused
 * @property {number} count
 */

/** @typedef {{status: Status, view?: View, chart?: Chart["changes"], traffic?: Request[]}} Frame */

/**
 * What the commands that the page reads an answer from give.
 * @typedef {object} Results
 * @property {Status} status
 * @property {Program} program
 * @property {{values: Record<string, Value>}} read
 * @property {View} view
 * @property {{values: Description[]}} describe
 * @property {Bit} why
 * @property {{uses: Use[]}} xref
 * @property {Chart} chart
 * @property {{traffic: Request[]}} traffic
 * @property {{differences: Difference[], more: number}} compare
 * @property {{values: {name: string, value: Value, comment: string}[], whole: boolean}} contents
 * @property {{id: number}} snapshot
 * @property {{scenario: string}} record
 */

/**
 * @template {string} Command
 * @typedef {Command extends keyof Results ? Results[Command] : object} Result
 */

export const limits = { names: 2000, rows: 500, charted: 16, changes: 1000000 };
