# The files beside this one hold invented data, and results say so. Remove this line once the data is your own.
simulated: true
