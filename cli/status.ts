/** The exit statuses. */
export const Status = { fine: 0, failed: 1, usage: 2, internalError: 70 } as const;
export type Status = (typeof Status)[keyof typeof Status];
