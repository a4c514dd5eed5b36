name: neural
