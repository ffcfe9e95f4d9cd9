export const STATUSES = ['scheduled', 'cancelled'] as const;

export type EventStatus = (typeof STATUSES)[number];
