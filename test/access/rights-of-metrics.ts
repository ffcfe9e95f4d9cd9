import { adminOnly } from './callers';

export const RIGHTS_OF_METRICS = { 'GET /metrics': [adminOnly(200)] };
