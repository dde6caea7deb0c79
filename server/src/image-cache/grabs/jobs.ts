// What grabs and spools do in the child processes.
export const grabJobs = {};
