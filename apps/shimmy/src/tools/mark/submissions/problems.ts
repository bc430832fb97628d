/** The reasons why a student's submission gives no response. They are written to the `error` column. */
export const PROBLEMS = {
  noFile: "the student has no file",
  noMatch: "the student has no file that matches --include",
  notText: "the file is not plain text",
  tooLarge: "the file is larger than --max-message-size",
  link: "the file is a symbolic link",
  special: "the file is not a regular file",
  unreadable: "the file or folder cannot be read",
  encrypted: "the file is encrypted in the zip file; unpack it, and mark the folder",
  compression: "the file has an unsupported kind of compression; unpack it, and mark the folder",
  damaged: "the file is damaged in the zip file; download it again",
  repeated: "the zip file has several files with this path",
} as const;

export type Problem = (typeof PROBLEMS)[keyof typeof PROBLEMS];

/**
 * Whether an earlier run's error is one of `PROBLEMS`. Such a row has no response, but must not be taken for
 * an empty response when the output is marked again.
 */
export const isSubmissionProblem = (error: string) =>
  Object.values(PROBLEMS).some((problem) => error.includes(problem));
