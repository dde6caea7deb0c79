/** The SDK clients that the running test file has made. */
export const openClients = new Set();
