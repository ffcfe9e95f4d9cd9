export interface Seats {
  going: number;
  waitlisted: number;
}

/** Gives every free seat to someone who waits. Nobody loses a seat when the capacity falls. */
export function fillSeats({ going, waitlisted }: Seats, capacity: number | null): Seats {
  const promoted = Math.min(waitlisted, Math.max(0, (capacity ?? Infinity) - going));
  return { going: going + promoted, waitlisted: waitlisted - promoted };
}
