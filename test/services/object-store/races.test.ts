import { sharedAddress } from "../../support/plinth.ts";
import { testRaces } from "./races.ts";

testRaces([sharedAddress]);
