# What a traffic bag holds. Written once, before the first Traffic message.

string name
string description   # origin, credit and licence
bool synthetic
uint32 default_seat  # the vehicle that the ego replaces; 0 leaves it to the reader
