import { ApiSchema } from '@nestjs/swagger';
import { IsIn } from 'class-validator';
import { ONE_OF } from '../../http/validation/custom-rule';
import { IgnoreFields } from '../../http/validation/dto-fields';
import { type Role, ROLES } from '../member';

@ApiSchema({ name: 'RoleChange' })
@IgnoreFields('id', 'username', 'email', 'status', 'position', 'answers', 'arrivedAt')
export class ChangeRoleDto {
  /**
   * `owner` hands the event over. `member` joins the end of the line.
   * @example "organiser"
   */
  @IsIn(ROLES, ONE_OF)
  role: Role;
}
