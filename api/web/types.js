// The replies of the API, as far as the page reads them, and the page's own shared shapes.

/**
 * @typedef {{element: HTMLElement, update: (params: URLSearchParams) => void}} View
 *
 * @typedef {object} Library The stored graphs, as the graphs view knows them.
 * @property {(name: string) => boolean} has
 * @property {(address: string, stored?: Imported) => void} changed Reads the list anew, and goes to an address.
 * @property {(files: File[], name?: string) => void} import Opens the form for importing files.
 *
 * @typedef {"x" | "y" | "z"} Role
 * @typedef {Record<Role | "edge_types", string[]>} Question
 * @typedef {{element: import("./dom.js").Child, update: (question: Question, params: URLSearchParams) => void}} Part
 */

/**
 * @typedef {{timings_ms: Record<string, number>, warnings: string[]}} Report
 * @typedef {{code: string, detail: string, file?: string, line?: number, column?: number,
 *   nodes?: string[], cycle?: string[], suggestion?: string, setting?: string}} ProblemBody
 * @typedef {{phase?: string, done?: number, total?: number}} Progress
 * @typedef {{id: string, status: string, progress: Progress, result: any, error?: ProblemBody}} Run
 */

/**
 * @typedef {{name: string, kind: string, class: string, version: number, nodes: number, edges: number, acyclic: boolean}} Graph
 * @typedef {Graph & Report & {columns?: Record<"table" | "name" | "type" | "read_as", string>[]}} StoredGraph
 * @typedef {StoredGraph & {files?: File[]}} Imported
 * @typedef {{from: string, type: string, to: string}} Link
 * @typedef {Graph & Record<"labels" | "edge_types", Record<string, number>>
 *   & Record<"node_properties" | "edge_properties" | "marks", Record<string, string[]>> & {links: Link[], cycle?: string[]}} GraphDetail
 * @typedef {{svg: string, nodes: string[], truncated: boolean}} PartDrawing
 * @typedef {Report & {svg: string, format: string, class: string, nodes: number, edges: number}} Preview
 * @typedef {{id: string, name?: string, labels: string[], properties: Record<string, unknown>}} NamedNode
 * @typedef {{nodes: NamedNode[], truncated: boolean}} FoundNodes
 * @typedef {{name: string, description: string, content: string,
 *   route: "dsep" | "validate" | "discover" | "similar", request: object}} Example
 */

/**
 * @typedef {"->" | "<-" | "<->" | "--" | "o->" | "<-o" | "o-o"} EdgeMark
 * @typedef {{nodes: string[], edges: EdgeMark[], colliders: {opened_by: string}[], reason: string}} OpenPath
 * @typedef {Report & {separated?: boolean, open_path?: OpenPath,
 *   collision_graph: Record<"colliders" | "separated_nodes", string[]>}} Answer
 * @typedef {Report & {browser_url: string, browser_query: string}} Copy
 * @typedef {Report & {exists: boolean, sets: string[][], truncated: boolean, reason?: string,
 *   identification?: {identifiable: boolean, reason: string, formula?: string}}} AdjustmentSets
 * @typedef {{valid: boolean, reason?: string, effect: string}} AdjustmentCheck
 * @typedef {Report & {independencies: Record<Role, string[]>[], truncated: boolean}} Independencies
 */

/**
 * @typedef {{nodes: {variable: string, labels: string[]}[], edges: Link[], where: string[]}} Pattern
 * @typedef {{name: string, text: string, source: Pattern, target: Pattern, matches: number, violations: number, truncated: boolean,
 *   examples: Record<string, string>[], example_values: Record<string, unknown>[], warnings: string[], browser_url?: string}} RuleVerdict
 * @typedef {Report & {rules: RuleVerdict[]}} Validation
 * @typedef {{kind: string, rule: string, node?: string, edge?: Link, labels?: string[], properties?: Record<string, unknown>}} Change
 * @typedef {Report & Record<"created_nodes" | "created_edges" | "filled_properties" | "added_labels", number>
 *   & {run: string | null, converged: boolean, reason?: string, changes: Change[], truncated: boolean,
 *   unrepairable: {rule: string, match: Record<string, string>, reason: string}[],
 *   rules: {unrepairable: number, warnings: string[]}[]}} Repair
 * @typedef {Report & {rules: {name: string, text: string, support: number, confidence: number, exceptions: number}[],
 *   total: number, accidents: number, skipped: Record<"pattern" | "reason" | "setting", string>[]}} Discovery
 */

/** @typedef {Report & {results: (NamedNode & {score: number})[], error_bound?: number}} Ranking */

export {};
