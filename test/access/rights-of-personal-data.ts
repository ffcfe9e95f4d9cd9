import { anyToken } from './callers';

export const RIGHTS_OF_PERSONAL_DATA = { 'GET /api/me/data': [anyToken(200)] };
