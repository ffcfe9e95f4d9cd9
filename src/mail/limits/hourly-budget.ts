import { Priority } from '../sending/outgoing-mail.entity';

/** Shares `MAIL_PER_HOUR` out among urgent, ordinary and bulk mail. */
export class HourlyBudget {
  constructor(
    private readonly perHour: number,
    private readonly used: { all: number; bulk: number },
  ) {}

  /** The priorities that may still be sent. The last fifth is kept for urgent mail, and bulk mail gets half. */
  get priorities(): Priority[] {
    const { all, bulk } = this.used;
    if (all >= this.perHour) return [];
    if (all >= this.perHour - Math.floor(this.perHour / 5)) return [Priority.Urgent];
    // With one mail an hour, half would be none, and bulk mail would never go out.
    if (bulk >= Math.max(1, Math.floor(this.perHour / 2))) return [Priority.Urgent, Priority.Ordinary];
    return [Priority.Urgent, Priority.Ordinary, Priority.Bulk];
  }

  spend(priority: Priority): void {
    this.used.all++;
    if (priority === Priority.Bulk) this.used.bulk++;
  }
}
