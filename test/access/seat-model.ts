export const ACTIONS = [
  'join',
  'leave',
  'remove',
  'erase',
  'resize',
  'owner',
  'organiser',
  'member',
  'suspended',
  'ordinary',
] as const;

/** What a person does, or the role or standing that an admin gives them. */
export interface Step {
  action: (typeof ACTIONS)[number];
  who: number;
  capacity: number | null;
}

/** One event's members, as the manual tells it. Unlike the service, it stores who has a seat. */
export class SeatModel {
  private owner: number | undefined = 0;
  private members: { who: number; role: string; isWaiting: boolean }[] = [];
  private suspended: boolean[] = Array(6).fill(false);

  constructor(private capacity: number | null) {}

  get key() {
    return JSON.stringify(this);
  }

  copy(): SeatModel {
    return Object.assign(new SeatModel(null), structuredClone(this));
  }

  /** Gives the status that the step's request must get. */
  take(step: Step) {
    const status = this.change(step);
    for (const member of this.members)
      if (this.view().going < (this.capacity ?? Infinity)) member.isWaiting = false;
    return status;
  }

  view() {
    let waitlisted = 0;
    const list = this.members.map(({ who, role, isWaiting }) => ({
      who,
      role,
      position: isWaiting ? ++waitlisted : null,
    }));
    const going = list.filter(({ role }) => role === 'member').length - waitlisted;
    if (this.owner !== undefined) list.unshift({ who: this.owner, role: 'owner', position: null });
    return { going, waitlisted, list };
  }

  private change({ action, who, capacity }: Step) {
    const role = who === this.owner ? 'owner' : this.members.find((member) => member.who === who)?.role;
    switch (action) {
      case 'resize':
        this.capacity = capacity;
        return 200;
      case 'suspended':
      case 'ordinary':
        this.suspended[who] = action === 'suspended';
        if (this.suspended[who]) this.place(who);
        return 200;
      case 'erase':
        this.place(who);
        if (role === 'owner' && !this.suspended[who]) this.owner = undefined;
        return 204;
      case 'join':
        if (this.suspended[who]) return 403;
        if (!role) this.place(who, 'member');
        return role ? 200 : 201;
    }
    if (action === 'leave' && (!role || this.suspended[who])) return 403;
    if (!role || role === 'owner') return role ? 409 : 404;
    if (action === 'leave' || action === 'remove') {
      this.place(who);
      return 204;
    }
    if (action === 'owner') {
      this.place(who);
      if (this.owner !== undefined && !this.suspended[this.owner]) this.place(this.owner, 'organiser');
      this.owner = who;
    } else if (action !== role) this.place(who, action);
    return 200;
  }

  /** Takes the person off the list and, with a role, puts them at its end. */
  private place(who: number, role?: string) {
    this.members = this.members.filter((member) => member.who !== who);
    if (role) this.members.push({ who, role, isWaiting: role === 'member' });
  }
}
