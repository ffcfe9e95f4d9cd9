export const CALLERS = ['nobody', 'stranger', 'member', 'owner', 'otherOwner', 'admin'];
export const PUBLIC = [200, 200, 200, 200, 200, 200];
export const anyToken = (status) => [401, status, status, status, status, status];
export const ownerOnly = (status) => [401, 403, 403, status, 403, status];
export const adminOnly = (status) => [401, 403, 403, 403, 403, status];
