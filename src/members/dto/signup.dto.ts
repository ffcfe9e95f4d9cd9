import { ApiProperty, ApiSchema } from '@nestjs/swagger';
import { Type } from 'class-transformer';
import { IsBoolean, IsIn, IsOptional, Matches, ValidateIf, ValidateNested } from 'class-validator';
import { ONE_OF, TRUE_OR_FALSE } from '../../http/validation/custom-rule';
import { IsText } from '../../http/validation/is-text.decorator';
import { EmptyAsNull, Trim } from '../../http/validation/transforms';
import { AreOptions, AreQuestions, MAX_OPTIONS, MAX_QUESTIONS } from './signup.validators';

const QUESTION_TYPES = ['text', 'choice', 'consent'] as const;

@ApiSchema({ name: 'Question' })
export class QuestionDto {
  /**
   * The key of its answer, and its column in the door list.
   * @example "diet"
   */
  @Matches(/^[A-Za-z][\w-]{0,63}$/, {
    message: 'must be 1 to 64 letters, digits, _ or -, and start with a letter',
  })
  name: string;

  /**
   * The question as people read it.
   * @example "What do you eat?"
   */
  @Trim()
  @IsText({ min: 1, max: 500, singleLine: true })
  label: string;

  /** The answer is a text of up to 500 characters, one of `options`, or `true` or `false`. */
  @IsIn(QUESTION_TYPES, ONE_OF)
  type: (typeof QUESTION_TYPES)[number];

  @ApiProperty({ description: 'For a `choice` only.', maxItems: MAX_OPTIONS, example: ['anything', 'vegan'] })
  @ValidateIf(({ type }: QuestionDto, options) => type === 'choice' || (options ?? null) !== null)
  @Trim()
  @AreOptions()
  options?: string[];

  /** A required `consent` must be answered with `true`. */
  @IsOptional()
  @IsBoolean(TRUE_OR_FALSE)
  required?: boolean;
}

@ApiSchema({ name: 'SignupFields' })
export class SaveSignupDto {
  /**
   * Private: only managers, and members who have a seat, can read it.
   * @example "Ring the side bell"
   */
  @IsOptional()
  @EmptyAsNull()
  @IsText({ max: 2000 })
  note?: string | null;

  @ApiProperty({ description: 'What people are asked when they join.', maxItems: MAX_QUESTIONS })
  @IsOptional()
  @AreQuestions()
  @ValidateNested({ each: true })
  @Type(() => QuestionDto)
  questions?: QuestionDto[] | null;
}

@ApiSchema({ name: 'Signup' })
export class SignupDto {
  @ApiProperty({
    description: 'Null unless you are a manager, or have a seat and the event is neither over nor cancelled.',
    example: 'Ring the side bell',
  })
  note: string | null;

  @ApiProperty({ description: 'What people are asked when they join.' })
  questions: QuestionDto[];
}

/** Leaves out the optional fields that were sent as `null`. */
export function toSignupDto({ note, questions }: SaveSignupDto = {}): SignupDto {
  return {
    note: note || null,
    questions: (questions ?? []).map(({ name, label, type, options, required }) => ({
      name,
      label,
      type,
      options: options ?? undefined,
      required: required ?? undefined,
    })),
  };
}
