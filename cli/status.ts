/** The exit statuses. `closedPipe` is what a shell reports of any command that is cut off by its reader. */
export const Status = { fine: 0, failed: 1, usage: 2, internalError: 70, closedPipe: 141 } as const;
export type Status = (typeof Status)[keyof typeof Status];
